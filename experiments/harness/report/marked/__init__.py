"""The paper itself, with our verdict on each claim where it stands."""
