"""The closed loop: observe, advise, implement, advance."""
