"""The pages that answer a manager: how many readers, and what planning saves."""
