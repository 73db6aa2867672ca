"""What each release promised, held against today's code. Start with README.md."""
