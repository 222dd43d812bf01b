@echo off
rem Brings a private Python, and leaves the rest to files\install.py.
rem No bracketed blocks, and every path in quotes: a folder's name may hold any sign.
setlocal DisableDelayedExpansion
title Install JCAP
set "status=1"
set "JCAP_HOME=%LOCALAPPDATA%\JCAP"
set "UV_PYTHON_INSTALL_DIR=%JCAP_HOME%\python"
set "UV_CACHE_DIR=%JCAP_HOME%\downloads\python"
set "UV_CONFIG_FILE=%~dp0Network settings.txt"
set "JCAP_UV=%~dp0files\uv.exe"
rem Also on ARM, for which some packages have no wheel. Windows 11 emulates x86-64.
set "JCAP_BUILD=cpython-@PYTHON@-windows-x86_64-none"
if exist "%~dp0files\python" set "UV_PYTHON_CACHE_DIR=%~dp0files\python"
if not exist "%JCAP_UV%" goto unopened
"%JCAP_UV%" --version >nul
if not "%errorlevel%"=="0" goto forbidden

echo Step 1 of 4: getting a Python for JCAP alone.
"%JCAP_UV%" python install --no-bin --no-registry "%JCAP_BUILD%"
if not "%errorlevel%"=="0" goto offline
set "JCAP_BASE=%UV_PYTHON_INSTALL_DIR%\%JCAP_BUILD%\python.exe"
"%JCAP_BASE%" --version >nul
if not "%errorlevel%"=="0" goto forbidden
"%JCAP_BASE%" -I -u "%~dp0files\install.py" "%JCAP_HOME%" "%JCAP_UV%"
set "status=%errorlevel%"
goto end

:unopened
echo Nothing was installed, because the rest of the zip is not beside this file.
echo Right-click the zip and choose Extract All. Then double-click Install JCAP in the new folder.
goto end

:forbidden
echo JCAP was not installed, because Windows would not run files\uv.exe, or the Python in "%JCAP_HOME%".
echo JCAP needs 64-bit Windows 10 or later, and on ARM Windows 11.
echo On a company's computer, ask IT to allow those programs.
goto end

:offline
echo.
type "%~dp0files\no-download.txt"

:end
echo.
pause
exit /b %status%
