"""What the operating system makes hard about files: their names, and sharing them."""
