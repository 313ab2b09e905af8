"""Tables that do not explain themselves: the question, the answer, and its memory."""
