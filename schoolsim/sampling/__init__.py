"""The draws and errors that the operating models share."""
