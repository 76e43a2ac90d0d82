"""A results folder: who may write to it, how rows reach the disk, and what is left to run."""
