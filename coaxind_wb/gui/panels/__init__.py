"""Task panels and dialogs: where the user types."""
