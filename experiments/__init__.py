"""One module for each table or figure, in a folder for each subject."""
