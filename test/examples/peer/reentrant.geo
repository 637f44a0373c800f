// examples/reentrant.yaml, in mm, graded towards the rim of the post.
SetFactory("OpenCASCADE");
DefineConstant[h = 5];
Cylinder(1) = {0, 0, 0, 0, 0, 20, 20};
Cylinder(2) = {0, 0, 0, 0, 0, 17, 6};
BooleanDifference(3) = {Volume{1}; Delete;}{Volume{2}; Delete;};
Physical Volume("air") = {3};
Physical Surface("wall") = Boundary{Volume{3};};
Field[1] = MathEval;
Field[1].F = Sprintf("%g * (0.03 + 0.16 * Sqrt((Sqrt(x^2 + y^2) - 6)^2 + (z - 17)^2))", h);
Background Field = 1;
Mesh.MeshSizeMax = h;
Mesh.MeshSizeFromCurvature = 10;
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.ElementOrder = 2;
