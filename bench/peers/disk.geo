// The unit disk for Gmsh. The benchmark sets `size` and `algorithm`.
Point(1) = {0, 0, 0};
Point(2) = {1, 0, 0, size};
Point(3) = {0, 1, 0, size};
Point(4) = {-1, 0, 0, size};
Point(5) = {0, -1, 0, size};
Circle(1) = {2, 1, 3};
Circle(2) = {3, 1, 4};
Circle(3) = {4, 1, 5};
Circle(4) = {5, 1, 2};
Curve Loop(1) = {1:4};
Plane Surface(1) = {1};
Mesh.Algorithm = algorithm;
Mesh 2;
If (Exists(save))
  Mesh.Binary = 1;
  Save StrCat(GetEnv("OUT"), "/gmsh.stl");
EndIf
