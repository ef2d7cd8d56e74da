#include "mdflux/models/program.hpp"

int main(int argc, char** argv) { return mdflux::run_program(argc, argv); }
