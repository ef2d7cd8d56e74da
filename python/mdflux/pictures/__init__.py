"""One module for each kind of picture. None uses pyplot, so none needs a display."""
