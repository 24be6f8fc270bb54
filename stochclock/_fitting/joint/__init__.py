"""Maximum likelihood for several assets on one clock."""
