"""The operating models, each behind the one interface that batches and the API use."""
