"""One solve from start to finish: what is asked, which engine serves it, and running it."""
