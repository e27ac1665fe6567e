"""Work that outlives a page: searches, reports and experiments, with their queue and owners."""
