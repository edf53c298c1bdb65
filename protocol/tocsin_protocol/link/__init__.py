"""The link frame, which carries every other message over a serial radio or a wire."""
