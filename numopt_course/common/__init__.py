"""Small things that every part needs: types, errors, printing, and writing files safely."""
