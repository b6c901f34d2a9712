"""An importer's estimate of the CBAM certificates that its customs lines will need."""
