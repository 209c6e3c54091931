"""Which conditions go with more failures, and which machines fail more than their conditions explain."""
