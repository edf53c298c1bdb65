"""What can be read from events: figures, management information, a story and a page. Memory stays bounded."""
