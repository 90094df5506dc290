"""`bracewise preview`: a page on loopback that follows a study file."""
