"""Text, LaTeX, HTML and figures, made from result objects."""
