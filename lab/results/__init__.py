"""What the workflows return, as frozen dataclasses that `documents` and `json_output` can show."""
