function [folder, remover] = scratch()
    % A new folder with an awkward name, which goes when REMOVER does.
    folder = [tempname(), ' a $b'];
    mkdir(folder);
    remover = onCleanup(@() removeFolder(folder));
end

function removeFolder(folder)
    delete(fullfile(folder, '*'));
    rmdir(folder);
end
