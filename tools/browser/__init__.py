"""The course in a browser: Pyodide, the course's wheel, and the pages that run them."""
