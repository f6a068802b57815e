"""Formats with a fixed layout, whose readers know what each field is and need not guess."""
