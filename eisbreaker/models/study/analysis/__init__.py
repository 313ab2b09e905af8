"""What follows from a project's measurements. Every face calls these."""
