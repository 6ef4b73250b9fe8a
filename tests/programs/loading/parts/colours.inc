colour(teal).
