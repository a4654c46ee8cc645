"""The Hydra configs, packaged so that an installed copy finds them."""
