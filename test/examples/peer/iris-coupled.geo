// examples/iris-coupled.yaml, in mm, graded towards the four edges of the window.
SetFactory("OpenCASCADE");
DefineConstant[h = 3.5];
Box(1) = {-11.43, 0, -21, 22.86, 10.16, 20};
Box(2) = {-11.43, 0, 1, 22.86, 10.16, 20};
Box(3) = {-4.5, 0, -1, 9, 10.16, 2};
BooleanUnion(4) = {Volume{1}; Delete;}{Volume{2, 3}; Delete;};
Physical Volume("air") = {4};
Physical Surface("wall") = Boundary{Volume{4};};
Field[1] = MathEval;
Field[1].F = Sprintf("%g * (0.05 + 0.22 * Sqrt((Abs(x) - 4.5)^2 + (Abs(z) - 1)^2))", h);
Background Field = 1;
Mesh.MeshSizeMax = h;
Mesh.MeshSizeExtendFromBoundary = 0;
