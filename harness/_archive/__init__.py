"""An artifact for referees: a campaign with all that repeats it, and nothing of the machine that it ran on."""
