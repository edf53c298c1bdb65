"""Mobiles and portables."""
