"""Ways to begin or reshape a draft. They work on the plain document, so that nothing typed is lost."""
