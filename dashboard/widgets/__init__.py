"""What the pages are built from. `draw.py` shows things, and `forms.py` asks for them."""
