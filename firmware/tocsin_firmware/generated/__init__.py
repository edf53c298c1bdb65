"""Compiled from the protocol package by `tocsin generate`. Do not edit."""
