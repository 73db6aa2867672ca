"""The pages of those who test: runs, rig checks and production tests."""
