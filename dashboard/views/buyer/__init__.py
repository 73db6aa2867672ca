"""The pages of those who choose vents for a tank. Only these exist in a catalog."""
