"""One reader for each file format. All of them describe a file as a list of `Variable`."""
