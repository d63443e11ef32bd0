# G-code for each controller.
