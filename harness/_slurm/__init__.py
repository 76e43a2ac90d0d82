"""Runs a campaign as a Slurm job."""
