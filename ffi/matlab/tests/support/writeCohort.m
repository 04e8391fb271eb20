function [file, rows] = writeCohort(folder, scans)
    % Saves SCANS as NIfTI files with a slope, and a table of them. ROWS has full paths.
    file = fullfile(folder, 'cohort.csv');
    stream = fopen(file, 'w');
    closer = onCleanup(@() fclose(stream));
    fprintf(stream, 'patient,Image,Mask,outcome,site code\n');
    rows = struct('patient', {scans.name}, 'Image', '', 'Mask', '');
    for j = 1:numel(scans)
        names = {sprintf('image-%d.nii', j), sprintf('mask-%d.nii', j)};
        fprintf(stream, '%s,%s,%s,%g,00%d\n', scans(j).name, names{:}, j / 4, j);
        rows(j).Image = fullfile(folder, names{1});
        rows(j).Mask = fullfile(folder, names{2});
        writeNifti(rows(j).Image, 2 * (scans(j).image - 7), scans(j).voxelToWorld, [0.5, 7]);
        writeNifti(rows(j).Mask, scans(j).mask, scans(j).voxelToWorld, [1, 0]);
    end
end

function writeNifti(file, stored, toLps, scaling)
    toRas = diag([-1, -1, 1]) * toLps(1:3, :);
    entries = {0, int32(348); 40, int16([3, size(stored), 1, 1, 1, 1]); 70, int16([4, 16]); ...
               76, single([1, sqrt(sum(toRas(:, 1:3).^2))]); 108, single([352, scaling]); ...
               123, uint8(2); 254, int16(1); 280, single(reshape(toRas', 1, [])); ...
               344, uint8('n+1'); 352, int16(stored(:)')};
    bytes = zeros(1, 352, 'uint8');
    for k = 1:size(entries, 1)
        entry = typecast(entries{k, 2}, 'uint8');
        bytes(entries{k, 1} + (1:numel(entry))) = entry;
    end
    spadec.internal.writeFile(file, bytes);
end
