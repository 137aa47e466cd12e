"""What the keys and menu entries do. Each command is a function of the window."""
