"""What one browser tab is working on, and the actions that change it. Nothing here draws."""
