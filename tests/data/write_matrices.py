"""Writes one matrix, [1.5 -2; 0 0.325], in binary formats, with NumPy, SciPy and h5py: write_matrices.py FOLDER"""
import os
import sys

import h5py
import numpy as np
from scipy import io, sparse

os.chdir(sys.argv[1])
M = np.array([[1.5, -2], [0, 0.325]])

np.save("rows.npy", M)
np.save("columns.npy", np.asfortranarray(M).astype(">f8"))
np.save("whole.npy", np.array([-3, 4], dtype=np.int16))
np.save("complex.npy", M * 1j)
io.savemat("v4.mat", {"A": M, "other": M.T}, format="4")
io.savemat("alone4.mat", {"A": M}, format="4")
io.savemat("v5.mat", {"other": M.T, "A": M, "Z": M * 1j, "plant": {"A": M}}, do_compression=True)
io.savemat("sparse.mat", {"A": sparse.csc_matrix(M)})
model = io.matlab.MatlabObject(np.array([[(M,)]], dtype=[("a", object)]), "ss")
io.savemat("object.mat", {"sys": model, "Ts": 0.1})

# Version 7.3 is HDF5 behind MATLAB's header, with each matrix transposed.
with h5py.File("v73.mat", "w", userblock_size=512) as file:
    file.create_dataset("A", data=M.T).attrs["MATLAB_class"] = np.array("double", dtype="S7")
with open("v73.mat", "r+b") as raw:
    raw.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM")
