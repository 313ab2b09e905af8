"""Instrument exports. Each format has one small reader over shared text and table decoding."""
