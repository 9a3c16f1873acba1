"""What mpidsp is measured against. Nothing here shares solver code with it."""
