"""The checker. It shares no code with flattening or the engine, so that their faults show as rejected solutions."""
