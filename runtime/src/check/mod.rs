//! Finding mistakes without running the program.
