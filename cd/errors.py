"""The error that commands show without a traceback."""


class InputError(ValueError):
    """Something the user can mend. The message names the file or setting, place and mend."""
