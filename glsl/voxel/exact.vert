#version 450 core
// Passes the vertices on. The host has snapped them to the lattice, so that every driver starts from the same integers.

layout(location = 0) in ivec3 position;

flat out ivec3 vertex;

void main() {
    vertex = position;
}
