#version 450 core
// The host has already snapped the vertices to the lattice, so that every driver starts alike.

layout(location = 0) in ivec3 position;

flat out ivec3 vertex;

void main() {
    vertex = position;
}
