"""Cross-sections: from dimensions to properties."""
