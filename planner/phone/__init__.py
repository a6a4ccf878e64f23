"""What a phone takes underground (`pack`), and what it sends up again (`receiving`)."""
