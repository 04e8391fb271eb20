function patients = exampleScans()
    % Eight small scans. No two axes are alike in length, voxel size or pattern.
    [x, y, z] = ndgrid(-5:5, -4:4, -3:3);
    patients = cell(1, 8);
    for j = 1:8
        weights = noise([3, 1], j);
        image = 50 + 3 * weights(1) * x + weights(2) * y.^2 + weights(3) * z;
        image = round(image + 2 * noise(size(x), j));
        mask = (x / 5).^2 + (y / 4).^2 + (z / 3).^2 < 0.7 + j / 20 & x + 2 * y < 6;
        patients{j} = spadec.scan(image, mask, [2, 2.5, 3], 'Name', sprintf('p%d', j));
    end
    patients = [patients{:}];
end
