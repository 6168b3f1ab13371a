"""Text files and workbooks as named columns of numbers, for lab tests and ground motions alike."""
