"""Import in the browser: files are uploaded, checked until the user is content, imported, and perhaps undone."""
