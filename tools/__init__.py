"""Scripts that maintain the lessons and build the site. They are not in the wheel."""
