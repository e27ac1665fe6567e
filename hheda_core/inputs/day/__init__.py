"""From files and settings to an instance, for the library, the commands and the pages alike."""
