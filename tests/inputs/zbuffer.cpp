// A z-buffer as a student would write it. `zbuffer MODEL.obj` draws the model from (0, 0, 3) with a field of view of 45
// degrees, and writes out.ppm and out.pfm. Each of the macros below puts one mistake into it.

#include <algorithm>
#include <cfloat>
#include <cmath>
#include <cstdio>
#include <vector>

const int WIDTH = 320, HEIGHT = 240;
const float FOCAL = HEIGHT / 2 / std::tan(3.14159265f / 8);
const float COLOR[3] = {1.0f, 0.5f, 0.2f};

struct Vec {
    float x, y, z;
};
Vec operator-(Vec a, Vec b) { return {a.x - b.x, a.y - b.y, a.z - b.z}; }
float dot(Vec a, Vec b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
Vec cross(Vec a, Vec b) { return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x}; }

// Row 0 is the bottom one.
float depths[HEIGHT][WIDTH];
unsigned char colors[HEIGHT][WIDTH][3];

float edge(Vec a, Vec b, float x, float y) { return (b.x - a.x) * (y - a.y) - (b.y - a.y) * (x - a.x); }

void draw(const Vec corners[3]) {
    Vec normal = cross(corners[1] - corners[0], corners[2] - corners[0]);
    Vec centre = {0, 0, 0}, screen[3];
    for (int k = 0; k < 3; k++) {
        Vec p = corners[k];
        centre = {centre.x + p.x, centre.y + p.y, centre.z + p.z};
        screen[k] = {WIDTH / 2 + FOCAL * p.x / -p.z, HEIGHT / 2 + FOCAL * p.y / -p.z, -p.z};
    }
    float brightness = std::fabs(dot(normal, centre)) / std::sqrt(dot(normal, normal) * dot(centre, centre));
    float area = edge(screen[0], screen[1], screen[2].x, screen[2].y);

    for (int row = 0; row < HEIGHT; row++) {
        for (int column = 0; column < WIDTH; column++) {
#ifdef PIXEL_CORNERS
            float x = column, y = row;
#else
            float x = column + 0.5f, y = row + 0.5f;
#endif
            float inverse = 0;
            bool is_inside = true;
            for (int k = 0; k < 3; k++) {
                float weight = edge(screen[(k + 1) % 3], screen[(k + 2) % 3], x, y) / area;
                is_inside &= weight >= 0;
                inverse += weight / screen[k].z;
            }
            float depth = 1 / inverse;
#ifdef DISTANCE_FOR_Z
            depth *= std::hypot(x - WIDTH / 2, y - HEIGHT / 2, FOCAL) / FOCAL;
#endif
#ifdef REVERSED_TEST
            bool wins = depths[row][column] == FLT_MAX || depth > depths[row][column];
#else
            bool wins = depth < depths[row][column];
#endif
            if (!is_inside || !wins) continue;
            depths[row][column] = depth;
            for (int channel = 0; channel < 3; channel++) colors[row][column][channel] = 255 * brightness * COLOR[channel];
#ifdef BLUE_FIRST
            std::swap(colors[row][column][0], colors[row][column][2]);
#endif
        }
    }
}

int main(int, char** arguments) {
    std::fill(&depths[0][0], &depths[0][0] + WIDTH * HEIGHT, FLT_MAX);
    std::vector<Vec> vertices;
    FILE* model = std::fopen(arguments[1], "r");
    for (char line[256]; std::fgets(line, sizeof line, model);) {
        Vec p;
        int a, b, c;
        if (std::sscanf(line, "v %f %f %f", &p.x, &p.y, &p.z) == 3) vertices.push_back(p - Vec{0, 0, 3});
        if (std::sscanf(line, "f %d %d %d", &a, &b, &c) == 3) {
            Vec corners[3] = {vertices[a - 1], vertices[b - 1], vertices[c - 1]};
            draw(corners);
        }
    }

    FILE* picture = std::fopen("out.ppm", "wb");
    std::fprintf(picture, "P6\n%d %d\n255\n", WIDTH, HEIGHT);
    for (int row = 0; row < HEIGHT; row++) {
#ifdef BOTTOM_ROW_FIRST
        std::fwrite(colors[row], 3, WIDTH, picture);
#else
        std::fwrite(colors[HEIGHT - 1 - row], 3, WIDTH, picture);
#endif
    }
    std::fclose(picture);

    FILE* depth_map = std::fopen("out.pfm", "wb");
    std::fprintf(depth_map, "Pf\n%d %d\n-1.0\n", WIDTH, HEIGHT);
    std::fwrite(depths, sizeof depths, 1, depth_map);
    std::fclose(depth_map);
}
