"""The commands of the menus and toolbars."""
