"""Contextual Deconvolution: retail demand as a smooth baseline plus sparse, calendar-driven shocks."""
