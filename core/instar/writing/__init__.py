"""Write files, folders and workbooks, whole or not at all."""
