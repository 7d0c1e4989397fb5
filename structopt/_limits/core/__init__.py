"""What every limit is built from: its declaration, its checks, and the model and the design as they see them."""
